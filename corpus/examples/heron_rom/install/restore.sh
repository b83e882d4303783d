#!/sbin/sh
# A phone would run this. A dry run only records the call.
echo "restoring $1"
