comune-unknown = no comune has the name or code "{ $name }"
comune-unknown-like = no comune has the name "{ $name }"; the closest: { $candidates }
comune-ambiguous = several comuni are called "{ $name }": write one of { $candidates }
