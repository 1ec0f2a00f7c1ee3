const HASH = /^([0-9a-f]{12})[0-9a-f]{28,}$/;

/** An audit event's details on one line, with hashes cut short, such as "role: read, modules: vpc". */
export function describeDetails(details: unknown): string {
  if (typeof details !== "object") return String(details).replace(HASH, "$1");
  if (Array.isArray(details)) return details.map(describeDetails).join("; ");
  return Object.entries(details ?? {})
    .flatMap(([name, value]) => {
      const text = describeDetails(value);
      if (text === "") return [];
      return typeof value === "object" ? `${name}: (${text})` : `${name}: ${text}`;
    })
    .join(", ");
}
