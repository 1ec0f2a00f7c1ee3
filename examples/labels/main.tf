terraform {
  required_version = ">= 1.3"
}

module "name" {
  source = "./modules/name"

  parts      = [var.project, var.environment, var.component]
  separator  = var.naming.separator
  max_length = var.naming.max_length
}

locals {
  tags = merge(
    {
      Name        = module.name.value
      Project     = var.project
      Environment = var.environment
    },
    var.owner == null ? {} : { Team = var.owner.team, CostCenter = var.owner.cost_center },
    var.extra_tags,
  )
}
