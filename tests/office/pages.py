"""A client that fills in the back office's forms as a browser would."""

import lxml.html
from django.test import Client


class Office(Client):
    def __init__(self, user, **headers):
        super().__init__(headers=headers)
        self.force_login(user)

    def page(self, path, **params):
        response = self.get(f"/admin/{path}", params)
        assert response.status_code == 200, (path, response.status_code)
        return lxml.html.fromstring(response.text)

    def text(self, path, **params):
        return self.page(path, **params).get_element_by_id("content").text_content()

    def values(self, path):
        """What the page's form would send if nothing were touched."""
        return values_of(self.page(path))

    def resubmit(self, response, changes):
        """Send again what a refused form shows, as a browser would: with no file."""
        values = values_of(lxml.html.fromstring(response.text))
        return self.post(response.request["PATH_INFO"], values | changes)

    def submit(self, path, changes=None):
        return self.post(f"/admin/{path}", self.values(path) | (changes or {}))

    def save(self, path, changes=None):
        response = self.submit(path, changes)
        assert response.status_code == 302, (path, errors_of(response))

    def refused(self, path, changes):
        response = self.submit(path, changes)
        assert response.status_code == 200
        return errors_of(response)

    def act(self, path, action, *ids, **more):
        body = {"action": action, "_selected_action": ids, **more}
        return self.post(f"/admin/{path}", body, follow=True)


def values_of(page):
    form = page.xpath("//div[@id='content-main']/form")[0]
    values = {}
    for name, value in form.form_values():
        if "__prefix__" not in name:
            values.setdefault(name, []).append(value.removeprefix("\n").replace("\n", "\r\n"))
    return values


def errors_of(response):
    form = response.context["adminform"].form
    shown = lxml.html.fromstring(response.text).find_class("errorlist")
    return " ".join([*form.non_field_errors(), *(each.text_content() for each in shown)])
