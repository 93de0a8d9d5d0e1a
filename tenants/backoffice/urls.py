from tenants.backoffice import site

urlpatterns, app_name, _namespace = site.urls
