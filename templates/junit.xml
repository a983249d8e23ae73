<?xml version="1.0" encoding="UTF-8"?>
<testsuites>
<testsuite name="{{ run.corpus.name | printable }}" tests="{{ summary.modules }}" failures="{{ summary.failed }}" errors="{{ summary.unanswered }}" skipped="{% if run.verifier %}0{% else %}{{ summary.modules }}{% endif %}" time="{{ summary.seconds }}">
{%- for module in modules %}
<testcase name="{{ module.name | printable }}" classname="{{ (module.group or run.corpus.name) | printable }}" file="{{ module.path | printable }}" time="{{ module.seconds }}">
{%- if not module.findings %}<skipped/>
{%- elif module.surprising %}
{%- set tag = "error" if module.outcome == "unanswered" else "failure" %}
<{{ tag }} type="{{ module.verdict }}" message="{{ module.verdict }}, {{ module.remark }}">
{%- for item in module.findings.diagnostics %}{{ item.path | printable }}:{{ item.line }}:{{ item.column }}: {{ item.kind }}: {{ item.message | printable }}
{% endfor %}</{{ tag }}>
{% endif -%}
</testcase>
{%- endfor %}
</testsuite>
</testsuites>
