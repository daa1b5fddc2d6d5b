package sqlmap

import (
	"maps"
	"slices"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Notification is what one NOTIFY sends.
type Notification struct {
	Sender           int32
	Channel, Payload string
}

const (
	maxPayloadBytes = 7999
	// maxWaitingNotifications bounds what a listener that stays in a transaction can leave unread.
	maxWaitingNotifications = 100_000
)

// mailbox is a session's part in LISTEN and NOTIFY. Database.mu guards it, but the session may read channels.
type mailbox struct {
	channels map[string]bool
	waiting  []Notification
	// arrived holds a token once waiting has grown.
	arrived chan struct{}
}

// subscription is a LISTEN or UNLISTEN that takes effect at the commit. No channel means all.
type subscription struct {
	channel string
	listens bool
}

func (s *Session) listen(channel string, listens bool) {
	s.tx.subscriptions = append(s.tx.subscriptions, subscription{channel, listens})
}

func (s *Session) notify(channel, payload string) error {
	switch {
	case s.tx.IsStandby():
		return s.checkLeads("NOTIFY")
	case channel == "":
		return sqlerr.New(sqlerr.InvalidParameterValue, "channel name cannot be empty")
	case types.ClipName(channel) != channel:
		return sqlerr.New(sqlerr.InvalidParameterValue, "channel name too long")
	case len(payload) > maxPayloadBytes:
		return sqlerr.New(sqlerr.InvalidParameterValue, "payload string too long")
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.tx.notifications) == maxWaitingNotifications {
		return errQueueFull()
	}
	s.tx.notifications = append(s.tx.notifications, Notification{s.key.ProcessID, channel, payload})
	return nil
}

func errQueueFull() error {
	return sqlerr.New(sqlerr.ProgramLimitExceeded, "too many notifications in the NOTIFY queue")
}

// eachDeliveryLocked calls deliver for each distinct notification of the transaction and each of its listeners.
func (s *Session) eachDeliveryLocked(deliver func(*mailbox, Notification)) {
	seen := map[Notification]bool{}
	for _, n := range s.tx.notifications {
		if seen[n] {
			continue
		}
		seen[n] = true
		for _, other := range s.db.sessions {
			if other.space == s.space && other.mailbox.channels[n.Channel] {
				deliver(&other.mailbox, n)
			}
		}
	}
}

// checkMailboxes refuses to commit notifications for which a listener has no room.
func (s *Session) checkMailboxes() (err error) {
	if len(s.tx.notifications) == 0 {
		return nil
	}
	s.db.mu.Lock()
	defer s.db.mu.Unlock()
	s.eachDeliveryLocked(func(m *mailbox, _ Notification) {
		if len(m.waiting) >= maxWaitingNotifications {
			err = errQueueFull()
		}
	})
	return err
}

// publish carries out the LISTEN, UNLISTEN and NOTIFY statements of a transaction that has committed.
func (s *Session) publish() {
	if len(s.tx.subscriptions)+len(s.tx.notifications) == 0 {
		return
	}
	s.db.mu.Lock()
	defer s.db.mu.Unlock()
	for _, change := range s.tx.subscriptions {
		switch channels := s.mailbox.channels; {
		case change.listens:
			channels[change.channel] = true
		case change.channel == "":
			clear(channels)
		default:
			delete(channels, change.channel)
		}
	}
	if len(s.tx.subscriptions) > 0 {
		s.mailbox.waiting = slices.DeleteFunc(s.mailbox.waiting, func(n Notification) bool { return !s.mailbox.channels[n.Channel] })
	}
	s.eachDeliveryLocked(func(m *mailbox, n Notification) {
		m.waiting = append(m.waiting, n)
		select {
		case m.arrived <- struct{}{}:
		default:
		}
	})
}

// Notified returns a channel that is ready when Notifications may have some. It is nil while there can be none.
func (s *Session) Notified() <-chan struct{} {
	if s.tx != nil || len(s.mailbox.channels) == 0 {
		return nil
	}
	return s.mailbox.arrived
}

// Notifications takes those that the client is due. They wait for its transaction to end.
func (s *Session) Notifications() (due []Notification) {
	if s.Notified() != nil {
		s.db.mu.Lock()
		defer s.db.mu.Unlock()
		due, s.mailbox.waiting = s.mailbox.waiting, nil
	}
	return due
}

func (f functions) Notify(channel, payload string) error { return f.notify(channel, payload) }

func (f functions) Channels() []string { return slices.Sorted(maps.Keys(f.mailbox.channels)) }
