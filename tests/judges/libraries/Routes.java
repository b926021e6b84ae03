// jars: picocli.jar kxml2.jar jgrapht-core.jar
import java.io.StringReader;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.jgrapht.alg.shortestpath.BFSShortestPath;
import org.jgrapht.graph.DefaultEdge;
import org.jgrapht.graph.SimpleGraph;
import org.xmlpull.v1.XmlPullParser;
import org.xmlpull.v1.XmlPullParserFactory;
import picocli.CommandLine;

/** A command that reads a map as XML, and finds a way through it. */
@CommandLine.Command(name = "routes", mixinStandardHelpOptions = true)
public class Routes implements Callable<Integer> {
    static final String MAP = "<map><road a='init' b='zygote'/><road a='zygote' b='app'/></map>";

    @CommandLine.Option(names = "--within", description = "How long it may take.")
    Duration within;

    @CommandLine.Parameters(arity = "2")
    String[] ends;

    /** Not public, so that the library has to ask whether it may make one. */
    static class Road extends DefaultEdge {
        private static final long serialVersionUID = 1;
    }

    @Override
    public Integer call() throws Exception {
        SimpleGraph<String, Road> graph = new SimpleGraph<>(Road.class);
        XmlPullParser parser = XmlPullParserFactory.newInstance().newPullParser();
        parser.setInput(new StringReader(MAP));
        while (parser.next() != XmlPullParser.END_DOCUMENT) {
            if (parser.getAttributeCount() == 2) {
                graph.addVertex(parser.getAttributeValue(0));
                graph.addVertex(parser.getAttributeValue(1));
                graph.addEdge(parser.getAttributeValue(0), parser.getAttributeValue(1));
            }
        }
        System.out.println(within + " " + BFSShortestPath.findPathBetween(graph, ends[0], ends[1]));
        return 0;
    }

    public static void main(String[] arguments) {
        System.out.println(new CommandLine(new Routes()).execute("--within=PT1S", "init", "app"));
        System.out.println(new CommandLine(new Routes()).execute("--help"));
    }
}
