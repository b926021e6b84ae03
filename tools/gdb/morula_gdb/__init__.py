"""The `morula` commands of gdb. `session` ties the other modules together."""
