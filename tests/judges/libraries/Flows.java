// jars: rxjava.jar reactive-streams.jar okio.jar protobuf.jar joda-time.jar
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.Struct;
import com.google.protobuf.TextFormat;
import com.google.protobuf.Value;
import io.reactivex.rxjava3.core.Flowable;
import io.reactivex.rxjava3.schedulers.Schedulers;
import java.nio.ByteBuffer;
import java.util.concurrent.TimeUnit;
import okio.Buffer;
import okio.BufferedSink;
import okio.GzipSink;
import okio.GzipSource;
import okio.Okio;
import org.joda.time.DateTime;
import org.joda.time.DateTimeZone;
import org.joda.time.Period;
import org.joda.time.format.DateTimeFormat;
import org.joda.time.format.PeriodFormat;

/**
 * Pools, compression, buffers and a jar's resources, through RxJava, Okio, Protobuf and Joda-Time.
 */
public class Flows {
    public static void main(String[] arguments) throws Exception {
        System.out.println(Flowable.range(1, 40)
                .flatMap(
                        n -> Flowable.just(n).subscribeOn(Schedulers.computation()).map(m -> m * m))
                .delay(1, TimeUnit.MILLISECONDS).observeOn(Schedulers.io())
                .reduce(Integer::sum).blockingGet());

        Struct message = Struct.newBuilder()
                .putFields("\u5b75", Value.newBuilder().setNumberValue(0.25).build()).build();
        Buffer packed = new Buffer();
        try (BufferedSink sink = Okio.buffer(new GzipSink(packed))) {
            sink.write(message.toByteArray());
        }
        byte[] bytes = Okio.buffer(new GzipSource(packed)).readByteArray();
        ByteBuffer direct = ByteBuffer.allocateDirect(bytes.length).put(bytes);
        direct.flip();
        System.out.print(Struct.parseFrom(direct));
        System.out.print(
                TextFormat.parse("name: 'pid' type: TYPE_INT32", FieldDescriptorProto.class));

        DateTime release =
                new DateTime(2018, 8, 6, 10, 0, DateTimeZone.forID("America/Los_Angeles"));
        System.out.println(
                DateTimeFormat.forPattern("EEEE MMM d y h a z").print(release.plusMonths(4))
                + " " + PeriodFormat.getDefault()
                .print(new Period(release, release.plusHours(999))));
    }
}
