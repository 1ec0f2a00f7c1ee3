import { parse as parseWithReference } from "@cdktn/hcl2json";
import type { ModuleFiles } from "../src/archive/types.ts";
import { inspectModule } from "../src/inspect/inspect.ts";

const WARM_UP_ROUNDS = 15;
const ROUNDS = 21;
const TOPICS = ["cluster", "node_group", "security_group", "iam_role", "launch_template", "addon"];

/** Median milliseconds to read the same configuration files, for us and for @cdktn/hcl2json. */
export async function benchReader(): Promise<{ ours: number; reference: number; bytes: number }> {
  const texts = Object.entries(realisticModule()).filter(([path]) => path.endsWith(".tf"));
  const files = inMemory(texts);
  // One after the other, so that neither pays for collecting the other's garbage.
  const ours = await medianTime(() => inspectModule(files));
  const reference = await medianTime(async () => {
    for (const [path, text] of texts) await parseWithReference(path, text);
  });
  return { ours, reference, bytes: files.files.reduce((sum, { size }) => sum + size, 0) };
}

/** A generated module with the size and shape of terraform-aws-eks, by path. */
export function realisticModule(): Record<string, string> {
  const files = directory("", { inputs: 104, resources: 60, outputs: 40 });
  for (const [index, inputs] of [110, 100, 50, 35, 35, 20].entries()) {
    const shape = { inputs, resources: Math.ceil(inputs / 3), outputs: Math.ceil(inputs / 4) };
    Object.assign(files, directory(`modules/${topic(index)}/`, shape));
  }
  for (const name of TOPICS) {
    Object.assign(files, directory(`examples/${name}/`, { inputs: 2, resources: 39, outputs: 40 }));
    files[`examples/${name}/call.tf`] = 'module "this" {\n  source = "../.."\n}\n';
  }
  return files;
}

function directory(
  prefix: string,
  { inputs, resources, outputs }: { inputs: number; resources: number; outputs: number },
): Record<string, string> {
  const repeat = (count: number, write: (index: number) => string): string =>
    Array.from({ length: count }, (_, index) => write(index)).join("\n");
  const row = (index: number): string =>
    `| <a name="input_${index}"></a> \`${topic(index)}_${index}\` | ${description(index)} | no |`;
  return {
    [`${prefix}main.tf`]: repeat(resources, resource),
    [`${prefix}variables.tf`]: repeat(inputs, variable),
    [`${prefix}outputs.tf`]: repeat(outputs, output),
    [`${prefix}versions.tf`]: VERSIONS,
    [`${prefix}README.md`]: `# Cluster\n\nCreates a cluster and its nodes.\n\n## Inputs\n\n| Name | Description | Required |\n|---|---|---|\n${repeat(inputs, row)}\n`,
  };
}

const VERSIONS = `terraform {
  required_version = ">= 1.5.7"

  required_providers {
    aws = {
      source  = "hashicorp/aws"
      version = ">= 6.0"
    }
  }
}
`;

const SHAPES = [
  ["bool", "true"],
  ["string", "null"],
  ["list(string)", '["audit", "api", "authenticator"]'],
  ["map(string)", "{}"],
  ["number", "90"],
  [
    `map(object({
    name        = optional(string)
    protocol    = optional(string, "tcp")
    from_port   = number
    cidr_blocks = optional(list(string), [])
    timeouts = optional(object({
      create = optional(string)
      delete = optional(string)
    }))
  }))`,
    '{\n    https = {\n      name      = "API"\n      from_port = 443\n    }\n  }',
  ],
];

function topic(index: number): string {
  return TOPICS[index % TOPICS.length] ?? "";
}

function description(index: number): string {
  return `Setting ${index} of the ${topic(index).replace("_", " ")}. When \`null\`, the provider chooses a value that suits the region`;
}

function variable(index: number): string {
  const [type, value] = SHAPES[index % SHAPES.length] ?? [];
  return `variable "${topic(index)}_${index}" {
  description = "${description(index)}"
  type        = ${type}
  default     = ${value}
}
`;
}

function output(index: number): string {
  return `output "${topic(index)}_${index}_arn" {
  description = "The Amazon Resource Name of ${topic(index)} ${index}"
  value       = try(aws_${topic(index)}.this_${index}[0].arn, null)
}
`;
}

function resource(index: number): string {
  const name = topic(index);
  return `${"#".repeat(80)}
# ${name} ${index}
${"#".repeat(80)}

resource "aws_${name}" "this_${index}" {
  for_each = { for k, v in var.${name}_rules : k => v if local.create && try(v.create, true) }

  name        = var.use_name_prefix ? null : "\${local.name}-\${each.key}"
  description = coalesce(each.value.description, "Managed ${name} for \${var.name}")
  subnet_ids  = compact(distinct(concat(var.subnet_ids, aws_subnet.this[*].id)))
  port        = ${1000 + index}

  dynamic "timeouts" {
    # Only when the caller has set them
    for_each = each.value.timeouts != null ? [each.value.timeouts] : []

    content {
      create = timeouts.value.create
      delete = lookup(timeouts.value, "delete", "15m")
    }
  }

  tags = merge(var.tags, { Name = each.key })
}
`;
}

function inMemory(texts: [string, string][]): ModuleFiles {
  const entries = texts
    .toSorted(([a], [b]) => (a < b ? -1 : 1))
    .map(([path, text]) => {
      const bytes = new TextEncoder().encode(text);
      return { file: { path, size: bytes.length, executable: false, sha256: "" }, bytes };
    });
  return {
    files: entries.map(({ file }) => file),
    async *read(wanted) {
      yield* entries.filter(({ file }) => wanted(file));
    },
  };
}

async function medianTime(work: () => Promise<unknown>): Promise<number> {
  const times: number[] = [];
  for (let round = 0; round < WARM_UP_ROUNDS + ROUNDS; round++) {
    const start = performance.now();
    await work();
    times.push(performance.now() - start);
  }
  return times.slice(WARM_UP_ROUNDS).sort((a, b) => a - b)[Math.floor(ROUNDS / 2)] ?? Number.NaN;
}
