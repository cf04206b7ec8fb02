"""The release that this is. Stored files carry it, and an editable install's metadata would lag behind the source."""

VERSION = "0.3.0.dev0"
