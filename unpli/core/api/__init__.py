"""The parts of Django REST framework that all the APIs share."""
