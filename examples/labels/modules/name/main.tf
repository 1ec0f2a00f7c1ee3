variable "parts" {
  description = "The parts of the name, in order. Empty ones are left out."
  type        = list(string)
}

variable "separator" {
  description = "What goes between the parts."
  type        = string
  default     = "-"
}

variable "max_length" {
  description = "A longer name is cut and ends in a hash, so that it stays unique."
  type        = number
  default     = 63
}

locals {
  full = lower(join(var.separator, compact(var.parts)))
  tail = "${var.separator}${substr(sha256(local.full), 0, 5)}"
  cut  = "${substr(local.full, 0, var.max_length - length(local.tail))}${local.tail}"
}

output "value" {
  description = "The name."
  value       = length(local.full) > var.max_length ? local.cut : local.full
}
