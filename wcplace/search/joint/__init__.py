"""The searches behind ``--routing joint``, in which a lightpath's route is free as well."""
