package pgwire

import (
	"cmp"
	"context"
	"encoding/binary"
	"io"
	"strings"
	"time"

	"github.com/jackc/pgproto3/v2"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap"
)

// The codes that stand in the place of a protocol version.
const (
	cancelRequest     = 1234<<16 | 5678
	sslRequest        = 1234<<16 | 5679
	encryptionRequest = 1234<<16 | 5680
)

var errSlowStartup = sqlerr.New(sqlerr.QueryCanceled, "canceling authentication due to timeout")

// start reads the start-up exchange and opens the session. For a cancel request it returns io.EOF.
func (c *conn) start(ctx context.Context, db *sqlmap.Database, options Options) error {
	defer time.AfterFunc(c.limits.LoginTime, func() { c.terminate(errSlowStartup) }).Stop()
	for requests := 0; ; requests++ {
		if err := c.readLength(maxShortBytes); err != nil {
			return err
		}
		body, err := c.readBody()
		if err != nil {
			return err
		}
		if len(body) < 4 {
			return errStartupLayout()
		}
		switch code, rest := binary.BigEndian.Uint32(body), body[4:]; {
		case code == cancelRequest:
			if len(rest) == 8 {
				db.Cancel(sqlmap.CancelKey{ProcessID: int32(binary.BigEndian.Uint32(rest)), Secret: binary.BigEndian.Uint32(rest[4:])})
			}
			return io.EOF
		case code == sslRequest && options.Certificate != nil && !c.isEncrypted():
			if err := c.encrypt(ctx, options.Certificate); err != nil {
				return err
			}
		case (code == sslRequest || code == encryptionRequest) && requests < 2 && !c.isEncrypted():
			c.buffer = append(c.buffer, 'N')
			if err := c.flush(); err != nil {
				return err
			}
		case code>>16 != 3:
			return sqlerr.New(sqlerr.FeatureNotSupported, "unsupported frontend protocol %d.%d: server supports 3.0 to 3.0", code>>16, code&0xFFFF)
		case options.RequireTLS && !c.isEncrypted() && !isUnix(c.transport.LocalAddr()):
			return sqlerr.New(sqlerr.InvalidAuthorization, "this server accepts only connections that use TLS").WithHint("Connect with sslmode=verify-full.")
		default:
			return c.open(ctx, db, uint16(code), string(rest))
		}
	}
}

func errStartupLayout() error {
	return sqlerr.New(sqlerr.ProtocolViolation, "invalid startup packet layout: expected terminator as last byte")
}

func (c *conn) open(ctx context.Context, db *sqlmap.Database, minorVersion uint16, pairs string) error {
	startup, extensions, err := readStartup(pairs)
	if err != nil {
		return err
	}
	if minorVersion > 0 || len(extensions) > 0 {
		c.negotiate(extensions)
	}
	if err := c.authenticate(db, startup.User); err != nil {
		return err
	}
	c.send(&pgproto3.AuthenticationOk{})
	startup.Terminate = c.terminate
	if c.session, err = db.Connect(ctx, startup, c); err != nil {
		return err
	}
	c.reportSettings()
	key := c.session.CancelKey()
	c.send(&pgproto3.BackendKeyData{ProcessID: uint32(key.ProcessID), SecretKey: key.Secret})
	return c.ready()
}

// negotiate sends NegotiateProtocolVersion, which the library lacks: 3.0, and none of the extensions.
func (c *conn) negotiate(extensions []string) {
	body := binary.BigEndian.AppendUint32(nil, pgproto3.ProtocolVersionNumber)
	body = binary.BigEndian.AppendUint32(body, uint32(len(extensions)))
	for _, name := range extensions {
		body = append(append(body, name...), 0)
	}
	c.buffer = append(binary.BigEndian.AppendUint32(append(c.buffer, 'v'), uint32(4+len(body))), body...)
}

// readStartup reads names and values, each ended by a zero byte, and then one more zero byte.
func readStartup(pairs string) (startup sqlmap.Startup, extensions []string, err error) {
	words := strings.Split(pairs, "\x00")
	if len(words)%2 != 0 || words[len(words)-2] != "" || words[len(words)-1] != "" {
		return startup, nil, errStartupLayout()
	}
	var fromOptions []sqlmap.Setting
	for words = words[:len(words)-2]; len(words) > 0 && err == nil; words = words[2:] {
		switch name, value := words[0], words[1]; {
		case types.CheckEncoding(name+" "+value) != nil:
			err = types.CheckEncoding(name + " " + value)
		case name == "user":
			startup.User = types.ClipName(value)
		case name == "database":
			startup.Space = types.ClipName(value)
		case name == "options":
			fromOptions, err = readOptions(value)
		case name == "replication":
			if on, ok := types.ParseBool(value); on || !ok {
				err = sqlerr.Unsupported("a replication connection")
			}
		case strings.HasPrefix(name, "_pq_."):
			extensions = append(extensions, name)
		default:
			startup.Settings = append(startup.Settings, sqlmap.Setting{Name: name, Value: value})
		}
	}
	if startup.User == "" && err == nil {
		err = sqlerr.New(sqlerr.InvalidAuthorization, "no PostgreSQL user name specified in startup packet")
	}
	startup.Space, startup.Settings = cmp.Or(startup.Space, startup.User), append(fromOptions, startup.Settings...)
	return startup, extensions, err
}

// readOptions reads "-c name=value" and "--name=value", where a backslash keeps a space within a value.
func readOptions(options string) (settings []sqlmap.Setting, err error) {
	const keptSpace = "\x00" // no option holds one
	words := strings.Fields(strings.NewReplacer(`\\`, `\`, `\ `, keptSpace).Replace(options))
	for i := 0; i < len(words); i++ {
		word := words[i]
		if word == "-c" && i+1 < len(words) {
			i++
			word += words[i]
		}
		name, value, ok := strings.Cut(strings.ReplaceAll(word, keptSpace, " "), "=")
		if !ok || !strings.HasPrefix(name, "-c") && !strings.HasPrefix(name, "--") {
			return nil, sqlerr.New(sqlerr.SyntaxError, "invalid command-line argument for server process: %s", words[i])
		}
		settings = append(settings, sqlmap.Setting{Name: strings.ReplaceAll(name[2:], "-", "_"), Value: value})
	}
	return settings, nil
}
