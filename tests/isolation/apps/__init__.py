"""What each app tells the suite, in a module named after it. docs/isolation.md has an example.

`fill(home)` makes a row of each of the app's models, with `home.marker` in its texts.
`samples(route)` gives the route's `Sample`s, an `Exempt`, or `None` if it does not know the route.
`sign_in(caller)`, if defined, gives a caller's client what the app needs besides a bearer token.
"""
