variable "project" {
  description = "The project that the resources belong to, such as `checkout`."
  type        = string
}

variable "environment" {
  description = "Where the resources run: `dev`, `staging` or `prod`."
  type        = string

  validation {
    condition     = contains(["dev", "staging", "prod"], var.environment)
    error_message = "The environment must be dev, staging or prod."
  }
}

variable "component" {
  description = "The part of the project, such as `api`. Left out of the name when empty."
  type        = string
  default     = ""
}

variable "owner" {
  description = "Who answers for the resources. Adds the `Team` and `CostCenter` tags."
  type = object({
    team        = string
    cost_center = optional(string, "shared")
  })
  default = null
}

variable "naming" {
  description = "How the parts of the name are put together."
  type = object({
    separator  = optional(string, "-")
    max_length = optional(number, 63)
  })
  default = {}
}

variable "extra_tags" {
  description = "More tags. They win over the generated ones."
  type        = map(string)
  default     = {}
}
