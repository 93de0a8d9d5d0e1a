"""The five WebSocket channels."""
