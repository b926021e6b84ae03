// jars: guava.jar
import com.google.common.base.Splitter;
import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import com.google.common.collect.ImmutableSortedMultiset;
import com.google.common.collect.Sets;
import com.google.common.eventbus.EventBus;
import com.google.common.eventbus.Subscribe;
import com.google.common.hash.BloomFilter;
import com.google.common.hash.Funnels;
import com.google.common.hash.Hashing;
import com.google.common.net.InternetDomainName;
import com.google.common.primitives.UnsignedBytes;
import com.google.common.reflect.TypeToken;
import com.google.common.util.concurrent.Futures;
import com.google.common.util.concurrent.ListeningExecutorService;
import com.google.common.util.concurrent.MoreExecutors;
import java.util.Arrays;
import java.util.Collection;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

/** Unsafe, weak references, logging and generic types, through Guava. */
public class Guava {
    static void show(Object... values) {
        System.out.println(Arrays.deepToString(values));
    }

    @Subscribe
    public void hear(CharSequence event) {
        show("heard", event);
    }

    public static void main(String[] arguments) throws Exception {
        show(ImmutableSortedMultiset.copyOf(Splitter.on(' ').split("a b a c")),
                Sets.powerSet(EnumSet.range(TimeUnit.MINUTES, TimeUnit.HOURS)).size(),
                InternetDomainName.from("www.example.co.uk").topPrivateDomain());
        byte[] bytes = "a text of more than thirty-two bytes".getBytes("UTF-8");
        BloomFilter<Integer> seen = BloomFilter.create(Funnels.integerFunnel(), 100);
        show(Hashing.farmHashFingerprint64().hashBytes(bytes),
                Hashing.murmur3_128().hashBytes(bytes),
                Hashing.sha256().hashBytes(bytes), Hashing.adler32().hashBytes(bytes), seen.put(1),
                UnsignedBytes.lexicographicalComparator()
                .compare(bytes, Arrays.copyOf(bytes, 20)) > 0);

        TypeToken<?> map = new TypeToken<HashMap<String, List<? extends Number>>>() {};
        show(map.resolveType(Map.class.getMethod("entrySet").getGenericReturnType()),
                map.isSubtypeOf(new TypeToken<Map<String, ? extends Collection<?>>>() {}));
        EventBus bus = new EventBus();
        bus.register(new Guava());
        bus.post("boot completed");

        LoadingCache<Integer, String> cache = CacheBuilder.newBuilder().softValues().recordStats()
                .build(CacheLoader.from(Integer::toBinaryString));
        ListeningExecutorService pool =
                MoreExecutors.listeningDecorator(Executors.newCachedThreadPool());
        show(Futures.allAsList(pool.submit(() -> cache.get(5)), pool.submit(() -> cache.get(6)))
                .get(),
                cache.get(5), cache.stats().hitCount());
        pool.shutdown();
    }
}
