// Every key in R2. Each is written once, under a random id: nothing can be overwritten, and R2's
// limit of one write a second to a key is never met.

/** Archives as they arrived. Each is removed when its version has a verdict. */
export const UPLOADS_PREFIX = "uploads/";
/** What published versions hold. */
export const CONTENT_PREFIX = "content/";

export function uploadKey(uploadId: string): string {
  return UPLOADS_PREFIX + uploadId;
}

export function contentKeys(contentId: string): Record<"archive" | "interface" | "files", string> {
  const folder = CONTENT_PREFIX + contentId;
  return {
    archive: `${folder}/archive.tar.gz`,
    interface: `${folder}/interface.json`,
    files: `${folder}/files.json`,
  };
}

export function contentIdOf(key: string): string {
  return key.slice(CONTENT_PREFIX.length, key.lastIndexOf("/"));
}
