import javax.security.auth.callback.Callback;
import javax.security.auth.callback.UnsupportedCallbackException;
import java.io.IOException;
import org.apache.kafka.common.security.oauthbearer.OAuthBearerExtensionsValidatorCallback;
import org.apache.kafka.common.security.oauthbearer.OAuthBearerValidatorCallbackHandler;

/** Kafka's own check of a signed token, and then a demand for two extensions, as Confluent Cloud makes. */
public class NeedsPool extends OAuthBearerValidatorCallbackHandler {
  @Override
  public void handle(Callback[] callbacks) throws IOException, UnsupportedCallbackException {
    super.handle(callbacks);
    for (Callback callback : callbacks) {
      if (!(callback instanceof OAuthBearerExtensionsValidatorCallback given)) continue;
      var expected = java.util.Map.of("logicalCluster", "lkc-1", "identityPoolId", "pool-2");
      if (!given.inputExtensions().map().equals(expected)) given.error("logicalCluster", "is missing or wrong");
    }
  }
}
