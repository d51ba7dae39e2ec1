import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.connect.connector.Task;
import org.apache.kafka.connect.data.Decimal;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.data.Timestamp;
import org.apache.kafka.connect.source.SourceConnector;
import org.apache.kafka.connect.source.SourceRecord;
import org.apache.kafka.connect.source.SourceTask;

/** Stands in for a database's connector: it gives Connect typed rows, each once under way and once finished. */
public class RideSource extends SourceConnector {
  private static final Schema ROW = SchemaBuilder.struct().name("rides")
      .field("id", Schema.INT64_SCHEMA)
      .field("started_at", Timestamp.SCHEMA)
      .field("ended_at", Timestamp.builder().optional().build())
      .field("start_lat", Decimal.schema(6))
      .field("start_lng", Decimal.schema(6))
      .field("end_lat", Decimal.builder(6).optional().build())
      .field("end_lng", Decimal.builder(6).optional().build())
      .field("is_member", Schema.BOOLEAN_SCHEMA)
      .build();

  private Map<String, String> config;

  public String version() { return "1"; }
  public void start(Map<String, String> config) { this.config = config; }
  public Class<? extends Task> taskClass() { return Rides.class; }
  public List<Map<String, String>> taskConfigs(int most) { return List.of(config); }
  public void stop() {}
  public ConfigDef config() { return new ConfigDef(); }

  public static class Rides extends SourceTask {
    private Map<String, String> config;
    private boolean sent;

    public String version() { return "1"; }
    public void start(Map<String, String> config) { this.config = config; }
    public void stop() {}

    public List<SourceRecord> poll() throws InterruptedException {
      List<SourceRecord> records = new ArrayList<>();
      if (sent) Thread.sleep(200);
      for (int ride = 0; !sent && ride < Integer.parseInt(config.get("rides")); ride++) {
        for (boolean finished : List.of(false, true)) {
          records.add(new SourceRecord(Map.of(), Map.of(), config.get("topic"), ROW, row(ride, finished)));
        }
      }
      sent = true;
      return records;
    }

    private static Struct row(int ride, boolean finished) {
      long startMs = 1_714_552_200_000L + 60_000L * ride;
      Struct row = new Struct(ROW)
          .put("id", 9_007_199_254_740_993L + ride)
          .put("started_at", new Date(startMs))
          .put("start_lat", new BigDecimal("45.508888"))
          .put("start_lng", new BigDecimal("-73.561668"))
          .put("is_member", true);
      if (!finished) return row;
      return row.put("ended_at", new Date(startMs + 552_000))
          .put("end_lat", new BigDecimal("45.520000"))
          .put("end_lng", new BigDecimal("-73.580000"));
    }
  }
}
