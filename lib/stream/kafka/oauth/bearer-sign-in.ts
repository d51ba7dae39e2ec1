import { messageOf, TripcastError } from '../../../base/errors/tripcast-error.ts';
import { faultType, TokenFault } from '../faults.ts';
import type { KafkaOptions, OAuthOptions } from '../kafka-options.ts';
import { EXPIRY_MARGIN_MS, TokenKeeper } from './token-keeper.ts';
import { tokenSourceOf } from './token-sources.ts';

/** kafkajs's way to send one message of a sign-in. Both ways, the bytes follow their length. */
type Exchange = (message: {
  request: { encode(): Promise<Buffer> };
  response: { decode(bytes: Buffer): Promise<Buffer>; parse(bytes: Buffer): Promise<Buffer> };
}) => Promise<Buffer>;

const LENGTH_BYTES = 4;
const signIns = new WeakMap<OAuthOptions, BearerSignIn>();

/** SASL OAUTHBEARER (RFC 7628). kafkajs's own does not read the broker's answer, and so takes a refusal for a yes. */
export class BearerSignIn {
  readonly #keeper: TokenKeeper;
  readonly #extensions: string;
  readonly #kafka: string;
  #hasWorked = false;

  /** Null for another mechanism. Connections that were made from the same options share their token. */
  static of({ sasl, brokers }: KafkaOptions): BearerSignIn | null {
    if (sasl?.mechanism !== 'oauthbearer') return null;
    const signIn = signIns.get(sasl) ?? new BearerSignIn(sasl, brokers);
    signIns.set(sasl, signIn);
    return signIn;
  }

  private constructor(options: OAuthOptions, brokers: readonly string[]) {
    this.#keeper = new TokenKeeper(tokenSourceOf(options));
    this.#extensions = Object.entries(options.extensions ?? {})
      .map(extensionOf)
      .join('');
    this.#kafka = `Kafka at ${brokers.join(',')}`;
  }

  keepFresh(): void {
    this.#keeper.keepFresh();
  }

  token(): Promise<string> {
    return this.#keeper.token().catch((error) => Promise.reject(this.#fault(messageOf(error))));
  }

  /** For a kafkajs connection, which signs in again as its session ends. After `onFailure` it is of no more use. */
  connectionOptions(onFailure: (error: Error) => void) {
    const authenticationProvider = ({ saslAuthenticate }: { saslAuthenticate: Exchange }) => ({
      authenticate: () =>
        this.#authenticate(saslAuthenticate).catch((error) => {
          onFailure(error);
          throw error;
        }),
    });
    // A session ends with its token. By then the keeper must have stopped offering that one.
    const reauthenticationThreshold = EXPIRY_MARGIN_MS - 1000;
    return { sasl: { mechanism: 'oauthbearer', authenticationProvider }, reauthenticationThreshold };
  }

  async #authenticate(exchange: Exchange): Promise<void> {
    const token = await this.token();
    const message = Buffer.from(`\0\0\0\0n,,\x01auth=Bearer ${token}\x01${this.#extensions}\x01`);
    message.writeUInt32BE(message.length - LENGTH_BYTES);
    const same = async (bytes: Buffer): Promise<Buffer> => bytes;
    const isAccepted = await exchange({
      request: { encode: () => same(message) },
      response: { decode: same, parse: same },
    }).then(
      (answer) => answer.length <= LENGTH_BYTES,
      (error) => (faultType(error) === 'SASL_AUTHENTICATION_FAILED' ? false : Promise.reject(error)),
    );
    this.#hasWorked ||= isAccepted;
    if (isAccepted) return this.#keeper.accepted();
    const fix = "Check the token's audience, issuer and scope, --kafka-oauth-extensions, and this machine's clock.";
    const problem = `${this.#kafka} refused the OAuth token. ${fix}`;
    this.#keeper.refused(token, problem);
    throw this.#fault(problem);
  }

  /** At first a failure is most likely a wrong setting. Once the settings have worked, it is an outage. */
  #fault(problem: string): TripcastError {
    return this.#hasWorked ? new TokenFault(problem) : new TripcastError('environment', problem);
  }
}

function extensionOf([name, value]: [string, string]): string {
  if (/^(?!auth$)[A-Za-z]+$/.test(name) && /^[ -~]+$/.test(value)) return `${name}=${value}\x01`;
  throw new TripcastError(
    'usage',
    'Each of --kafka-oauth-extensions needs a name of letters alone, and a value in ASCII.',
  );
}
