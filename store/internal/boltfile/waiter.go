package boltfile

import (
	"errors"
	"fmt"
	"path/filepath"
	"time"

	bolterrors "go.etcd.io/bbolt/errors"

	"hulldb/store/internal/fault"
)

const (
	// retryEvery is the pause between attempts to take the lock.
	retryEvery = 5 * time.Millisecond
	// quietWait is how long a wait lasts before it is announced. Most writes are shorter.
	quietWait = 250 * time.Millisecond
	// usualYield is how long a reader holds back for a writer that waits. It lets the usual
	// queries drain, and keeps one long query from stopping all the others.
	usualYield = 5 * time.Second
)

// A waiter opens an archive, waiting for the lock up to one deadline.
type waiter struct {
	config    Config
	start     time.Time
	announced bool
	// insists makes new readers hold back while this waits to write. Readers that overlap
	// would otherwise keep a writer out for ever.
	insists bool
}

func newWaiter(c Config) *waiter { return &waiter{config: c, start: time.Now()} }

// yield holds a reader back while a writer waits for its turn.
func (w *waiter) yield() {
	turn := openTurn(filepath.Dir(w.config.Path))
	defer turn.close()
	for turn.isClaimed() && time.Since(w.start) < w.config.Yield {
		w.pause()
	}
	w.start = time.Now()
}

func (w *waiter) open(writable bool) (*File, error) {
	var turn turn
	if writable && w.insists {
		turn = openTurn(filepath.Dir(w.config.Path))
		defer turn.close()
	}
	for {
		f, err := tryOpen(w.config, writable)
		if !errors.Is(err, bolterrors.ErrTimeout) {
			return f, err
		}
		turn.claim()
		if w.pause(); time.Since(w.start) >= w.config.Wait {
			return nil, fmt.Errorf("%w: another process still had it locked after %v. Try again when that has finished",
				fault.ErrBusy, max(w.config.Wait, 0))
		}
	}
}

func (w *waiter) pause() {
	if !w.announced && w.config.OnWait != nil && time.Since(w.start) >= min(quietWait, w.config.Wait/2) {
		w.announced = true
		w.config.OnWait()
	}
	time.Sleep(retryEvery)
}
