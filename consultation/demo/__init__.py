"""The demo: illustrative cases, one-click sign-in, an open outbox and a clock that moves."""
