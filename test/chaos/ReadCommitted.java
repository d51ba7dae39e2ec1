import java.io.BufferedOutputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.utils.Utils;

/**
 * Usage: BROKERS TOPIC... Prints the topic and the base64 value of every committed record. Once standard input closes,
 * it reads on to the topics' ends and exits, with status 1 if a record was not where the Java producer puts its key.
 */
public class ReadCommitted {
  private static final Duration PATIENCE = Duration.ofMinutes(3);

  private static int misplaced = 0;

  public static void main(String[] args) {
    Map<String, Object> settings = Map.of(
        "bootstrap.servers", args[0],
        "isolation.level", "read_committed",
        "allow.auto.create.topics", false,
        // Records that vanish from under the consumer must fail the run, not move it on.
        "auto.offset.reset", "none");
    var inputClosed = new FutureTask<>(System.in::readAllBytes);
    var inputReader = new Thread(inputClosed);
    inputReader.setDaemon(true);
    inputReader.start();
    var out = new PrintStream(new BufferedOutputStream(System.out, 1 << 16));
    try (var consumer = new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
      List<TopicPartition> partitions = new ArrayList<>();
      for (String topic : List.of(args).subList(1, args.length)) {
        for (var info : consumer.partitionsFor(topic, PATIENCE)) partitions.add(new TopicPartition(topic, info.partition()));
      }
      consumer.assign(partitions);
      for (var partition : partitions) consumer.seek(partition, 0);
      while (!inputClosed.isDone()) printNext(consumer, out);
      for (var end : consumer.endOffsets(partitions, PATIENCE).entrySet()) {
        while (consumer.position(end.getKey(), PATIENCE) < end.getValue()) printNext(consumer, out);
      }
    }
    if (misplaced > 0) throw new IllegalStateException(misplaced + " records are on another partition than their keys.");
  }

  private static void printNext(KafkaConsumer<byte[], byte[]> consumer, PrintStream out) {
    for (var record : consumer.poll(Duration.ofMillis(100))) {
      long count = consumer.assignment().stream().filter(each -> each.topic().equals(record.topic())).count();
      if (record.partition() != Utils.toPositive(Utils.murmur2(record.key())) % count) misplaced++;
      out.println(record.topic() + " " + Base64.getEncoder().encodeToString(record.value()));
    }
    out.flush();
  }
}
