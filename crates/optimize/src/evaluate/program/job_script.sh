#!/bin/sh
# One evaluation for ndlu. Run this script, or submit it to any scheduler, from any folder.
# job @job
# program @program
# attempt @attempt

# A scheduler runs a copy of the script, and the folder may have been copied to another machine.
for folder in "$(dirname -- "$0")" . @folder; do
    grep -qsx '# job @job' "$folder/ndlu-job.sh" && CDPATH= cd -- "$folder" && break
done || { echo "cannot find this job's folder," @folder >&2; exit 1; }
[ -e ndlu-exit.txt ] && exit 0

# An earlier start may have been cut short.
rm -f -- @stale
export NDLU_RUN="${PWD%/*/*}" @environment
end() {
    kill -STOP "$1"
    for child in $(pgrep -P "$1"); do end "$child"; done
    kill -KILL "$1"
} 2>/dev/null

# A job that is told to end records nothing, whatever the program makes of that.
trap 'kill $running $clock 2>/dev/null; wait; exit 1' HUP INT TERM
trap 'status=timeout' ALRM
status= running= clock= start=$(date +%s.%N)
sh -c 'exec "$@"' ndlu-start @command </dev/null >stdout.log 2>stderr.log &
running=$!
whole=@whole fraction=@fraction
if [ "$whole" ]; then
    # Counting sleeps leaves out the time for which the job is suspended.
    (
        while [ $((whole -= 1)) -ge 0 ]; do sleep 1 && kill -0 $$ || exit; done
        sleep "$fraction"
        kill -ALRM $$
    ) >/dev/null 2>&1 &
    clock=$!
fi
wait $running
code=$?
trap '' ALRM
[ "$status" ] && end $running && wait $running 2>/dev/null
[ "$clock" ] && end $clock && wait $clock 2>/dev/null
status=${status:-$code} running= clock= stop=$(date +%s.%N)

# A scheduler's signal may reach the program before it reaches this script.
if [ "$status" = 0 ]; then sleep 0.1; else sleep 1; fi
# A full disk may have cut the output off.
printf '%65536s' '' >ndlu-exit.tmp || exit 1
# The sizes tell a reader on another machine when it sees the files whole.
{
    echo "status $status"
    echo "times $start $stop"
    echo sizes $(for file in @outputs; do [ -f "$file" ] && wc -c <"$file" || echo 0; done)
} >ndlu-exit.tmp && mv ndlu-exit.tmp ndlu-exit.txt
