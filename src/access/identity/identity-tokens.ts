import { errors, type JWTPayload, jwtVerify } from "jose";
import { RegistryError } from "../../core/errors.ts";
import { CLOCK_TOLERANCE, type Issuer, issuerFailure } from "./issuers.ts";

interface Expected {
  audience: string;
  algorithms: string[];
}

/** The claims of a token that this issuer signed for this audience, or a 401 that says why not. */
export async function verifyIdentityToken(
  { server: { issuer }, keys }: Issuer,
  token: string,
  expected: Expected,
): Promise<JWTPayload> {
  try {
    const { payload } = await jwtVerify(token, keys, {
      ...expected,
      issuer,
      requiredClaims: ["exp"],
      clockTolerance: CLOCK_TOLERANCE,
      currentDate: new Date(Date.now()),
    });
    return payload;
  } catch (error) {
    if (error instanceof RegistryError) throw error;
    const fault = faultOf(error, expected);
    throw fault ? badIdentityToken(fault) : issuerFailure(issuer, "has no usable keys", error);
  }
}

export function badIdentityToken(fault: string): RegistryError {
  return new RegistryError(401, `The identity token ${fault}.`);
}

function faultOf(error: unknown, { audience, algorithms }: Expected): string | undefined {
  if (error instanceof errors.JWTExpired) return "has expired";
  if (error instanceof errors.JWTClaimValidationFailed) {
    if (error.claim === "aud") return `must have the audience ${audience}`;
    return error.claim === "nbf" ? "is not valid yet" : `has no valid ${error.claim} claim`;
  }
  if (error instanceof errors.JOSEAlgNotAllowed) {
    return `must be signed with ${algorithms.join(" or ")}`;
  }
  if (
    error instanceof errors.JWKSNoMatchingKey ||
    error instanceof errors.JWKSMultipleMatchingKeys ||
    error instanceof errors.JWSSignatureVerificationFailed
  ) {
    return "is not signed with a key of its issuer";
  }
  const malformed = [errors.JWSInvalid, errors.JWTInvalid, errors.JOSENotSupported];
  return malformed.some((kind) => error instanceof kind) ? "is not a signed JWT" : undefined;
}
