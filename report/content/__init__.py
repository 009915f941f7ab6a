"""What the command line and the pages both show, as data. It loads no library for charts."""
