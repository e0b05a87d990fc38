"""The `mvncourse` command. Its modules are not a public interface."""
