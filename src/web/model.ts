import type { ModuleAddress } from "../core/address.ts";

export interface ModuleView extends ModuleAddress {
  description: string;
  verified: boolean;
  public: boolean;
  downloads: number;
  source: string;
  latest: string | null;
}

export interface VersionView {
  version: string;
  status: string;
  error: string | null;
  warnings: string[];
  description: string;
  publishedAt: string;
  publisher: string;
  commit: string | null;
  tag: string | null;
  provenance: { repository: string; commit: string; runUrl: string } | null;
  sha256: string;
  size: number;
  filesSha256: string;
  downloads: number;
  deprecation: { reason: string; link: string } | null;
  revocation: { message: string; link: string } | null;
}
