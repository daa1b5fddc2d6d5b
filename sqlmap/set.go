package sqlmap

import (
	"cmp"
	"strings"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/access"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
	"github.com/edgewire-db/edgewire/sqlmap/internal/settings"
)

type sessionSettings struct {
	current *settings.Values
	// lasting leaves out SET LOCAL.
	lasting *settings.Values
}

func (s *Session) values() *settings.Values {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.settings.current
}

func (s *Session) restore(earlier sessionSettings) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.setLocked(earlier)
}

func (s *Session) setLocked(next sessionSettings) {
	s.settings = next
	s.authority.role.Store(uint32(next.current.Identity.Role))
}

// resetAll gives every parameter its first value, and the session an identity for now and one to last.
func (s *Session) resetAll(current, lasting settings.Identity) {
	values := s.values().ResetTo(s.initial)
	s.restore(sessionSettings{values.As(current), values.As(lasting)})
}

// ChangedSettings returns the parameters that the client must be told of: all at first, and then those that have changed.
func (s *Session) ChangedSettings() (changed []Setting) {
	s.followRole()
	current := s.values()
	if current == s.reported {
		return nil
	}
	for _, p := range settings.All() {
		if !p.Reported {
			continue
		}
		value, _ := current.Show(p.Name)
		if s.reported != nil {
			if old, _ := s.reported.Show(p.Name); old == value {
				continue
			}
		}
		changed = append(changed, Setting{p.Name, value})
	}
	s.reported = current
	return changed
}

// The modes of a transaction are parameters too.
const (
	transactionIsolation  = "transaction_isolation"
	transactionReadOnly   = "transaction_read_only"
	transactionDeferrable = "transaction_deferrable"
)

func (s *Session) show(name string) (string, error) {
	switch strings.ToLower(name) {
	case transactionIsolation:
		level, _ := s.tx.before.current.Show("default_" + transactionIsolation)
		return cmp.Or(s.tx.isolation, level), nil
	case transactionReadOnly:
		return settings.OnOff(s.tx.readOnly), nil
	case transactionDeferrable:
		return settings.OnOff(s.tx.deferrable), nil
	}
	return s.values().Show(name)
}

func (s *Session) set(name, value string, local bool) (err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch strings.ToLower(name) {
	case transactionIsolation:
		return s.tx.setIsolation(value)
	case transactionReadOnly:
		return s.tx.setReadOnly(value)
	case transactionDeferrable:
		s.tx.deferrable, err = settings.ParseBool(name, value)
		return err
	}
	next := s.settings
	if next.current, err = s.withSetting(next.current, name, value); err != nil {
		return err
	}
	switch {
	case local:
	case s.settings.lasting == s.settings.current:
		next.lasting = next.current
	case isIdentitySetting(name):
		next.lasting = next.lasting.As(next.current.Identity)
	default:
		if next.lasting, err = next.lasting.With(name, value); err != nil {
			return err
		}
	}
	s.setLocked(next)
	return nil
}

func (tx *transaction) setIsolation(value string) error {
	level, shown, err := settings.ParseIsolation(value)
	switch {
	case err != nil:
		return sqlerr.New(sqlerr.InvalidParameterValue, `invalid value for parameter "%s": "%s"`, transactionIsolation, value)
	case level != tx.Isolation && tx.Started():
		return sqlerr.New(sqlerr.ActiveTransaction, "SET TRANSACTION ISOLATION LEVEL must be called before any query")
	case level != tx.Isolation && len(tx.savepoints) > 0:
		return sqlerr.New(sqlerr.ActiveTransaction, "SET TRANSACTION ISOLATION LEVEL must not be called in a subtransaction")
	}
	tx.Isolation, tx.isolation = level, shown
	return nil
}

func (tx *transaction) setReadOnly(value string) error {
	readOnly, err := settings.ParseBool(transactionReadOnly, value)
	switch {
	case err != nil:
		return err
	case !readOnly && tx.IsStandby():
		return sqlerr.New(sqlerr.FeatureNotSupported, "cannot set transaction read-write mode during recovery")
	case !readOnly && tx.readOnly && (tx.Started() || len(tx.savepoints) > 0):
		return sqlerr.New(sqlerr.ActiveTransaction, "transaction read-write mode must be set before any query")
	}
	tx.readOnly = readOnly
	return nil
}

// setModes applies the options of BEGIN or SET TRANSACTION, or with the prefix "default_" those of later transactions.
func (s *Session) setModes(options []*parse.Node, prefix string) error {
	for _, node := range options {
		option := node.GetDefElem()
		value, _ := parse.ValueText(option.Arg)
		if err := s.set(prefix+option.Defname, value, false); err != nil {
			return err
		}
	}
	return nil
}

func (s *Session) setStatement(n *parse.VariableSetStmt) (tag string, err error) {
	if s.tx.status == Idle && !s.tx.hasOthers {
		if n.IsLocal {
			s.warn(sqlerr.NoActiveTransaction, "SET LOCAL can only be used in transaction blocks")
		} else if n.Name == "TRANSACTION" {
			s.warn(sqlerr.NoActiveTransaction, "SET TRANSACTION can only be used in transaction blocks")
		}
	}
	switch n.Kind {
	case parse.VAR_RESET_ALL:
		s.resetAll(s.settings.current.Identity, s.settings.lasting.Identity)
		return "RESET", nil
	case parse.VAR_RESET:
		return "RESET", s.reset(n.Name, false)
	case parse.VAR_SET_DEFAULT:
		return "SET", s.reset(n.Name, n.IsLocal)
	case parse.VAR_SET_CURRENT:
		value, err := s.show(n.Name)
		if err != nil {
			return "", err
		}
		return "SET", s.set(n.Name, value, n.IsLocal)
	case parse.VAR_SET_VALUE:
		value, err := settingText(n)
		if err != nil {
			return "", err
		}
		return "SET", s.set(n.Name, value, n.IsLocal)
	}
	switch n.Name {
	case "TRANSACTION":
		return "SET", s.setModes(n.Args, "")
	case "SESSION CHARACTERISTICS":
		return "SET", s.setModes(n.Args, "default_")
	}
	return "", sqlerr.Unsupported("SET %s", n.Name)
}

func (s *Session) reset(name string, local bool) error {
	value, err := s.initial.Show(name)
	if name == transactionIsolation || name == transactionReadOnly || name == transactionDeferrable {
		value, err = s.values().Show("default_" + name)
	}
	if strings.EqualFold(name, authorizationSetting) { // the role may have been renamed
		value = access.RoleName(s.actor().Roles, s.authority.login)
	}
	if err != nil { // a parameter that users defined goes back to being empty
		value = ""
	}
	return s.set(name, value, local)
}

// settingText returns the arguments of SET as one value.
func settingText(n *parse.VariableSetStmt) (string, error) {
	p, err := settings.Find(n.Name)
	if err != nil {
		p = &settings.Parameter{} // set will tell, unless it is one of the transaction's
	}
	if len(n.Args) > 1 && !p.TakesList {
		return "", sqlerr.New(sqlerr.InvalidParameterValue, "SET %s takes only one argument", n.Name)
	}
	items := make([]string, len(n.Args))
	for i, arg := range n.Args {
		items[i], _ = parse.ValueText(arg)
		if cast := arg.GetTypeCast(); cast != nil { // SET TIME ZONE INTERVAL
			text, _ := parse.ValueText(cast.Arg)
			items[i] = "INTERVAL " + builtin.QuoteLiteral(text)
		} else if p.QuotesItems {
			items[i] = builtin.QuoteIdent(items[i])
		}
	}
	return strings.Join(items, ", "), nil
}

func showFields(n *parse.VariableShowStmt) []Field {
	name := n.Name
	if name == "all" {
		return textFields("name", "setting", "description")
	}
	if p, err := settings.Find(name); err == nil {
		name = p.Name
	}
	return textFields(name)
}

func textFields(names ...string) []Field {
	fields := make([]Field, len(names))
	for i, name := range names {
		fields[i] = Field{Name: name, Type: types.Text, Mod: types.NoMod}
	}
	return fields
}

func (p *portal) showStatement(n *parse.VariableShowStmt) (string, error) {
	if n.Name == "all" {
		var table []string
		for _, parameter := range settings.Listed() {
			value, _ := p.session.show(parameter.Name)
			table = append(table, parameter.Name, value, parameter.Description())
		}
		return "SHOW", p.emitText(showFields(n), table...)
	}
	value, err := p.session.show(n.Name)
	if err != nil {
		return "", err
	}
	return "SHOW", p.emitText(showFields(n), value)
}
