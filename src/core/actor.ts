/** Who did something, as versions and the audit log record it. */
export interface Actor {
  name: string;
  tokenId: string | null;
}

/** The CI run that a keyless token was issued to. */
export interface Provenance {
  repository: string;
  commit: string;
  runUrl: string;
}

/** From least to most: each role may do all that the ones before it may. */
export const ROLES = ["read", "publish", "owner"] as const;
export type Role = (typeof ROLES)[number];
