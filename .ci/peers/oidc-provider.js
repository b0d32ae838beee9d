// An OpenID Connect provider that registers clients for whoever has the token in its
// first argument. It prints its issuer, each client that it registers, and each grant.
import { createServer } from "node:http";
import Provider from "oidc-provider";

const server = createServer().listen(0, "127.0.0.1", () => {
  const issuer = `http://localhost:${server.address().port}`;
  const provider = new Provider(issuer, {
    features: { registration: { enabled: true, initialAccessToken: process.argv[2] } },
    claims: { email: ["email", "email_verified"], profile: ["name"] },
    findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, email: sub, email_verified: true, name: "Registered" }) }),
    ttl: { AccessToken: 2 },
  });
  provider.on("registration_create.success", (_, client) => console.log("registered", client.clientId, client.clientSecret));
  provider.on("grant.success", ({ oidc }) => console.log("granted", oidc.params.grant_type));
  server.on("request", provider.callback());
  console.log("issuer", issuer);
});
