package viewer

import "context"

// mostWaiting is how many questions may wait in a lane. More are turned away at once.
const mostWaiting = 64

// A lane lets a few questions run at a time, and some more wait.
type lane struct{ admitted, running chan struct{} }

func newLane(width int) *lane {
	return &lane{make(chan struct{}, width+mostWaiting), make(chan struct{}, width)}
}

// enter waits for a turn, and reports whether it got one. If so, leave must follow.
func (l *lane) enter(ctx context.Context) bool {
	select {
	case l.admitted <- struct{}{}:
	default:
		return false
	}
	select {
	case l.running <- struct{}{}:
		return true
	case <-ctx.Done():
		<-l.admitted
		return false
	}
}

func (l *lane) leave() {
	<-l.running
	<-l.admitted
}
