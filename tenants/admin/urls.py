from tenants.admin import site

urlpatterns, app_name, _namespace = site.urls
