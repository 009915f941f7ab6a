"""The checks behind `shoptwin.shop.validate`, a part of the shop to a module."""
