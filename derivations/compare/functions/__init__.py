"""Load a user's function, work out its arguments, and call it over a sweep of links."""
