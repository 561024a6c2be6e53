"""Cases. A case is one proposal, route cycle or request going through its procedure.

`urls` leads to `views`, which use `forms` and call `services`; those three have a module for each
subject. Services change the `models` through `workflow`. `visibility` says who may see what.
"""
