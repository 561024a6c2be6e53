"""What people can do to a case, by subject. Each action checks, stores, records and e-mails."""
