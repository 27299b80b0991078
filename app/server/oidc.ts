import * as client from 'openid-client';
import { UsageError } from '../errors.ts';

/** Sign-in through an OpenID Connect provider: the code flow, with PKCE, state and nonce. */
export class Oidc {
  private discovered?: client.Configuration;

  private constructor(
    private readonly issuer: URL,
    private readonly clientId: string,
    private readonly secret: string | undefined,
    /** The claim that holds the user's name. */
    private readonly claim: string,
  ) {}

  static fromEnvironment(): Oidc | undefined {
    const {
      LAKEPROOF_OIDC_ISSUER: issuer,
      LAKEPROOF_OIDC_CLIENT_ID: clientId,
      LAKEPROOF_OIDC_CLIENT_SECRET: secret,
      LAKEPROOF_OIDC_CLAIM: claim,
    } = process.env;
    if (!issuer) return undefined;
    if (!URL.canParse(issuer) || !/^(https:|http:\/\/(127\.0\.0\.1|localhost)(:\d+)?(\/|$))/.test(issuer))
      throw new UsageError('LAKEPROOF_OIDC_ISSUER must be an https:// URL, or one on this machine.');
    if (!clientId) throw new UsageError('LAKEPROOF_OIDC_ISSUER is set, so LAKEPROOF_OIDC_CLIENT_ID must be too.');
    return new Oidc(new URL(issuer), clientId, secret || undefined, claim || 'email');
  }

  /** `checks` is kept in the browser until it comes back. */
  async begin(redirect_uri: string): Promise<{ url: string; checks: string }> {
    const verifier = client.randomPKCECodeVerifier();
    const state = client.randomState();
    const nonce = client.randomNonce();
    const url = client.buildAuthorizationUrl(await this.configuration(), {
      redirect_uri,
      scope: 'openid email profile',
      code_challenge: await client.calculatePKCECodeChallenge(verifier),
      code_challenge_method: 'S256',
      state,
      nonce,
    });
    return { url: url.href, checks: [verifier, state, nonce].join('.') };
  }

  async finish(callback: URL, checks: string): Promise<{ subject: string; name?: string }> {
    const [pkceCodeVerifier, expectedState, expectedNonce] = checks.split('.');
    if (!expectedNonce) throw new Error('this browser did not begin the sign-in, or took too long');
    const configuration = await this.configuration();
    const tokens = await client.authorizationCodeGrant(configuration, callback, {
      pkceCodeVerifier,
      expectedState,
      expectedNonce,
    });
    const identity = tokens.claims() as client.IDToken;
    const claims =
      this.claim in identity ? identity : await client.fetchUserInfo(configuration, tokens.access_token, identity.sub);
    const name = claims[this.claim];
    // At many providers, anyone can type any address into their profile.
    const isTrusted = this.claim !== 'email' || claims.email_verified === true;
    return {
      subject: `${identity.iss} ${identity.sub}`,
      name: isTrusted && typeof name === 'string' ? name : undefined,
    };
  }

  /** At the first sign-in and not at start-up, so that a provider that is down does not stop the cycles. */
  private async configuration(): Promise<client.Configuration> {
    const execute = this.issuer.protocol === 'http:' ? [client.allowInsecureRequests] : [];
    const authentication = this.secret ? client.ClientSecretBasic(this.secret) : client.None();
    this.discovered ??= await client.discovery(this.issuer, this.clientId, undefined, authentication, { execute });
    return this.discovered;
  }
}
