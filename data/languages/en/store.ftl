archive-connection-lost = the connection to the database was lost
database-bad-url = the database URL is not valid: the form is postgres://user:password@host/name, with sslmode=require or disable
database-needs-ca = ca_file must be set in the configuration to verify the database; sslmode=disable in the URL does without encryption
database-bad-ca = the file holds no PEM certificate
database-unreachable = cannot connect to the database: { $detail }
database-denied = the database user lacks the rights for this
database-refused = the database refused the operation (SQLSTATE { $code })
account-bad-name = a name has up to { $limit } letters, digits and . _ - @ ' and begins with a letter or digit
account-bad-password = a password is one line of { $least } to { $most } characters
account-exists = the account { $name } exists already
account-unknown = there is no account { $name }
account-too-many = there can be no more than { $limit } accounts
account-hash-failed = the password could not be hashed: { $detail }
