"""The bin: what is deleted, in whichever way, is kept for a while and can be put back."""
