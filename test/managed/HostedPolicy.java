import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.server.policy.CreateTopicPolicy;

/** Refuses topics as a hosted cluster does. The start of a topic's name says which. */
public class HostedPolicy implements CreateTopicPolicy {
  private static final Set<String> SERVERLESS_REFUSES =
      Set.of("segment.bytes", "min.insync.replicas", "unclean.leader.election.enable");

  @Override
  public void validate(RequestMetadata request) {
    String topic = request.topic();
    Map<String, String> config = request.configs();
    String segment = config.get("segment.bytes");
    if (topic.startsWith("confluent") && segment != null && Long.parseLong(segment) < 52428800) {
      throw new PolicyViolationException(
          "Config property 'segment.bytes' with value '" + segment + "' is lower than the minimum allowed value of 52428800.");
    }
    // This one does not say which setting it means.
    if (topic.startsWith("serverless") && config.keySet().stream().anyMatch(SERVERLESS_REFUSES::contains)) {
      throw new InvalidConfigurationException("A setting cannot be changed.");
    }
    if (topic.startsWith("thrifty") && "-1".equals(config.get("retention.ms"))) {
      throw new PolicyViolationException("retention.ms must be 30 days or less here");
    }
  }

  @Override
  public void configure(Map<String, ?> settings) {}

  @Override
  public void close() {}
}
