// jars: jackson-core.jar jackson-annotations.jar jackson-databind.jar snakeyaml.jar jsoup.jar
import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayInputStream;
import java.math.BigDecimal;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.yaml.snakeyaml.Yaml;

/** Annotated constructors, dates, URLs and charsets, through Jackson, SnakeYAML and jsoup. */
public class Documents {
    /** What Jackson reads and writes. */
    @JsonTypeInfo(use = JsonTypeInfo.Id.CLASS)
    public static final class Service {
        public final String name;
        public Date started;
        public Map<TimeUnit, BigDecimal> limits;
        public byte[] key;

        @JsonCreator
        Service(@JsonProperty("name") String name) {
            this.name = name;
        }
    }

    /** What SnakeYAML does. */
    public static final class Action {
        public String trigger;
        public List<Integer> delays;
    }

    public static void main(String[] arguments) throws Exception {
        ObjectMapper mapper = new ObjectMapper();
        String json =
                "[{'@class':'Documents$Service','name':'logd','started':'2018-08-06T10:00:00Z',"
                + "'limits':{'DAYS':1.50},'key':'AQI='}]";
        TypeReference<List<Service>> type = new TypeReference<List<Service>>() {};
        List<Service> services = mapper.readValue(json.replace('\'', '"'), type);
        System.out.println(
                mapper.writerFor(type).withDefaultPrettyPrinter().writeValueAsString(services));

        Yaml yaml = new Yaml();
        Object loaded =
                yaml.load("a: &x [1, 0x10, 2.5, yes]\nb: *x\nday: 2018-08-06\ntext: |\n  \u00e9\n");
        System.out.print(yaml.dump(loaded));
        System.out.print(yaml.dump(yaml.loadAs("{trigger: boot, delays: [1, 2]}", Action.class)));

        byte[] html =
                "<meta charset=windows-1252><p>caf\u00e9 &hearts;<a href=../b?c>x<li>y".getBytes(
                        "latin1");
        Document page =
                Jsoup.parse(new ByteArrayInputStream(html), null, "https://example.invalid/a/z");
        System.out.println(page.body() + " " + page.select("p > a[href]").attr("abs:href"));
    }
}
