import type { Registry } from "./registry.ts";

/**
 * Grows a registry by copying rows, which takes a moment where publishing would take hours. The
 * copies share the original's content in R2.
 */
export function bulkLoader({ inside }: Pick<Registry, "inside">) {
  async function copy(
    table: string,
    where: string,
    from: number,
    to: number,
    changed: Record<string, string>,
  ) {
    const columns = (await inside.sql(`SELECT name FROM pragma_table_info('${table}')`)).map(
      ({ name }) => name,
    );
    await inside.sql(
      `WITH RECURSIVE numbers (n) AS (SELECT ${from} UNION ALL SELECT n + 1 FROM numbers WHERE n + 1 < ${to})
       INSERT INTO ${table} (${columns})
       SELECT ${columns.map((name) => changed[name] ?? name)} FROM numbers, ${table} WHERE ${where}`,
    );
  }
  const moduleId = (name: string) =>
    `(SELECT id FROM modules WHERE organization = 'acme' AND name = '${name}')`;

  return {
    /** Copies acme/NAME/aws, which has one version, as acme/copy-FROM/aws up to but not acme/copy-TO/aws. */
    async copyModule(name: string, from: number, to: number) {
      await copy("modules", `id = ${moduleId(name)}`, from, to, {
        search_row: "1000000 + n",
        id: "'mod-' || n",
        name: "'copy-' || n",
        latest_version_id: "'modver-' || n",
      });
      await copy("versions", `module_id = ${moduleId(name)}`, from, to, {
        id: "'modver-' || n",
        module_id: "'mod-' || n",
      });
      await inside.sql(
        `INSERT INTO module_search (rowid, name, namespace, provider, description, resources, readme)
         SELECT search_row, name, organization, provider, 'A copy.', 'aws_vpc', 'Builds a network for team' || search_row
         FROM modules WHERE search_row >= ${1000000 + from}`,
      );
    },
    /** Copies version 1.0.0 of acme/NAME/aws as 0.FROM.0 up to but not 0.TO.0. */
    copyVersion: (name: string, from: number, to: number) =>
      copy("versions", `module_id = ${moduleId(name)} AND version = '1.0.0'`, from, to, {
        id: `'modver-${name}-' || n`,
        version: "'0.' || n || '.0'",
        sort_key: "printf('0010.%03d%d.0010~', length(n), n)",
      }),
  };
}
