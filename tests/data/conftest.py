# Sample claim files hold false claims on purpose; the pytest plugin must not collect them.
collect_ignore_glob = ["*"]
