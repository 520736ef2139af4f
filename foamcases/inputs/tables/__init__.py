"""The one reader of users' tables, for every command."""
