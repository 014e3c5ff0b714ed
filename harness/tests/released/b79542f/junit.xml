<?xml version="1.0" encoding="UTF-8"?>
<testsuites tests="1" failures="0" errors="0" skipped="0" time="0.000">
<testsuite name="easyo verify" tests="1" failures="0" errors="0" skipped="0" time="0.000">
<testcase classname="verify.newton" name="my" time="0.000"></testcase>
</testsuite>
</testsuites>
