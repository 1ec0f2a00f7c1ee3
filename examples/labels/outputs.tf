output "name" {
  description = "The name to give a resource, such as `checkout-prod-api`."
  value       = module.name.value
}

output "tags" {
  description = "The tags to put on every resource."
  value       = local.tags
}
