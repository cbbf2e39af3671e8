site-bad-suspension = a suspension lasts from 1 to { $limit } minutes
alarms-bad-point = lat and lon go together, in degrees
alarms-point-outside = the point is outside { $comune }
