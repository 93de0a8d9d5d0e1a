# Prometheus alerting rules, for a scrape job named `unpli`.
groups:
  - name: unpli
    rules:
      - alert: UnpliSlowAnswers
        expr: histogram_quantile(0.95, sum by (le) (rate(unpli_request_duration_seconds_bucket[5m]))) > 3
        for: 5m
        annotations:
          summary: The 95th percentile of the response time is over 3 seconds.
      - alert: UnpliErrors
        expr: sum(rate(unpli_requests_total{status=~"5.."}[5m])) / sum(rate(unpli_requests_total[5m])) > 0.02
        for: 5m
        annotations:
          summary: Over 2% of the answers are server errors.
      - alert: UnpliUnavailable
        expr: avg(avg_over_time(up{job="unpli"}[1d])) < 0.999
        annotations:
          summary: Availability over the last day is under 99.9%.
      - alert: UnpliRateLimited
        expr: sum(rate(unpli_rate_limit_hits_total[5m])) / sum(rate(unpli_requests_total[5m])) > 0.1
        for: 5m
        annotations:
          summary: Over 10% of the requests are refused by a rate limit.
