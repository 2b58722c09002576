"""A department's accounts, roles and access log. They are kept apart from every ledger."""
