site-bad-suspension = una sospensione dura da 1 a { $limit } minuti
alarms-bad-point = lat e lon vanno date insieme, in gradi
alarms-point-outside = il punto è fuori dal comune di { $comune }
