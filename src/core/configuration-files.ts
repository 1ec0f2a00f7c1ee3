/** Whether Terraform or OpenTofu loads the file. Both skip names that start with a dot. */
export function isConfigurationFile(path: string): boolean {
  const name = path.slice(path.lastIndexOf("/") + 1);
  return !name.startsWith(".") && /\.(tf|tofu)(\.json)?$/.test(name);
}
