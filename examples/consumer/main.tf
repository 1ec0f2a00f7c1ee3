module "labels" {
  source  = "registry.localhost/acme/labels/null"
  version = "~> 1.0"

  project     = "checkout"
  environment = "prod"
  component   = "api"
}

output "name" {
  value = module.labels.name
}
