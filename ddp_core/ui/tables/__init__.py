"""The column-mapping step on a page, for any kind of uploaded table."""
