archive-connection-lost = il collegamento con il database è caduto
database-bad-url = l’indirizzo del database non è valido: la forma è postgres://utente:password@host/nome, con sslmode=require o disable
database-needs-ca = per verificare il database serve ca_file nella configurazione; sslmode=disable nell’indirizzo rinuncia alla cifratura
database-bad-ca = nessun certificato PEM nel file
database-unreachable = impossibile collegarsi al database: { $detail }
database-denied = l’utente del database non ha i permessi necessari
database-refused = il database ha rifiutato l’operazione (SQLSTATE { $code })
account-bad-name = un nome ha fino a { $limit } caratteri fra lettere, cifre e . _ - @ ' e inizia con una lettera o una cifra
account-bad-password = una password è una riga di { $least }-{ $most } caratteri
account-exists = l’utente { $name } esiste già
account-unknown = l’utente { $name } non esiste
account-too-many = gli utenti non possono essere più di { $limit }
account-hash-failed = impossibile proteggere la password: { $detail }
