module "labels" {
  source = "../.."

  project     = "checkout"
  environment = "dev"
}

output "tags" {
  value = module.labels.tags
}
