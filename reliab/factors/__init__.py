"""β of a guide's members, the factor that they need, and the verdict on the published one."""
