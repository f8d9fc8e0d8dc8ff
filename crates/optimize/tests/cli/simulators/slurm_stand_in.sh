#!/bin/sh
# sbatch, squeue and scancel for the tests, by the name that it is called with. A job is a folder
# in $QUEUE. Files there steer it: with `hold` jobs stay pending, with `down` nothing answers, with
# `mute` the next sbatch fails after it has queued its job, and with `forget` no ended job is listed.
cd "$QUEUE" || exit
command=${0##*/}
echo "$command $*" >>calls
if [ -e down ]; then
    echo "$command: error: Unable to contact slurm controller (connect failure)" >&2
    exit 1
fi
for word; do
    case $word in
    --job-name=* | --name=*) name=${word#*=} ;;
    --chdir=*) folder=${word#*=} ;;
    --output=*) output=${word#*=} ;;
    --wrap=*) script=${word#*=} ;;
    --partition=nowhere) echo "sbatch: error: invalid partition specified: nowhere" >&2; exit 1 ;;
    [0-9]*) ids="$ids $word" ;;
    esac
done
state() { echo "$2" >"$1/next$$" && mv "$1/next$$" "$1/state"; }
is_alive() { grep -qs -e PENDING -e RUNNING "$1/state"; }

case $command in
sbatch)
    id=1
    until mkdir $id 2>/dev/null; do id=$((id + 1)); done
    echo "$name" >$id/name
    printf '%s\n' "$folder" >$id/folder
    state $id PENDING
    (
        while [ -e hold ] && [ ! -e $id/fate ]; do sleep 0.05; done
        if [ ! -e $id/fate ]; then
            (cd "$folder" && SLURM_JOB_ID=$id exec sh -c "$script" >"$output" 2>&1) &
            echo $! >$id/pid
            state $id RUNNING
            wait $! && end=COMPLETED
        fi
        state $id "$(cat $id/fate || echo "${end:-FAILED}")"
    ) >/dev/null 2>&1 &
    if rm mute 2>/dev/null; then
        echo "sbatch: error: Socket timed out on send/recv operation" >&2
        exit 1
    fi
    ;;
squeue)
    for id in [0-9]*; do
        if grep -qsx "$name" $id/name && { [ ! -e forget ] || is_alive $id; }; then
            printf '%s|%s|N/A|None|%s\n' $id "$(cat $id/state)" "$(cat $id/folder)"
        fi
    done
    ;;
scancel)
    for id in ${ids:-[0-9]*}; do
        if is_alive $id && { [ "$ids" ] || grep -qx "$name" $id/name; }; then
            echo "${FATE:-CANCELLED}" >$id/fate
            [ ! -e $id/pid ] || kill "$(cat $id/pid)"
        fi
    done
    ;;
esac
