/** A copy of `record` with each change applied, where undefined means "leave it as it is". */
export function withChanges<T extends object>(record: T, changes: Partial<T>): T {
  const given = Object.entries(changes).filter(([, value]) => value !== undefined);
  return { ...record, ...Object.fromEntries(given) };
}
