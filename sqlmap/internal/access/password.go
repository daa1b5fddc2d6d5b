package access

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"regexp"
	"strconv"

	"github.com/xdg-go/scram"
	"github.com/xdg-go/stringprep"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// PostgreSQL's parameters for a new secret.
const (
	iterations = 4096
	saltBytes  = 16
)

var (
	verifierForm = regexp.MustCompile(`^SCRAM-SHA-256\$([1-9]\d{0,8}):([^$]+)\$([^:]+):(.+)$`)
	md5Form      = regexp.MustCompile(`^md5[0-9a-f]{32}$`)
)

// Verifier returns what to store for the text of a PASSWORD clause, which may be a verifier already.
func Verifier(password string) (string, error) {
	if _, isVerifier := ParseVerifier(password); isVerifier {
		return password, nil
	}
	if md5Form.MatchString(password) {
		return "", sqlerr.Unsupported("an MD5 password").WithHint("Give the password itself, or a SCRAM-SHA-256 verifier.")
	}
	salt := make([]byte, saltBytes)
	rand.Read(salt)
	secret, err := derive(password, scram.KeyFactors{Salt: string(salt), Iters: iterations})
	encode := base64.StdEncoding.EncodeToString
	return fmt.Sprintf("SCRAM-SHA-256$%d:%s$%s:%s", iterations, encode(salt), encode(secret.StoredKey), encode(secret.ServerKey)), err
}

func derive(password string, factors scram.KeyFactors) (scram.StoredCredentials, error) {
	// Clients send a password that SASLprep refuses as it is.
	if prepared, err := stringprep.SASLprep.Prepare(password); err == nil && prepared != "" {
		password = prepared
	}
	client, err := scram.SHA256.NewClientUnprepped("", password, "")
	if err != nil {
		return scram.StoredCredentials{}, err
	}
	return client.GetStoredCredentialsWithError(factors)
}

// ParseVerifier reads what Verifier returns.
func ParseVerifier(text string) (secret scram.StoredCredentials, ok bool) {
	parts := verifierForm.FindStringSubmatch(text)
	if parts == nil {
		return secret, false
	}
	var salt []byte
	for i, field := range [...]*[]byte{&salt, &secret.StoredKey, &secret.ServerKey} {
		var err error
		if *field, err = base64.StdEncoding.DecodeString(parts[2+i]); err != nil {
			return secret, false
		}
	}
	secret.Salt = string(salt)
	secret.Iters, _ = strconv.Atoi(parts[1]) // it is a few digits
	return secret, len(secret.StoredKey) == sha256.Size && len(secret.ServerKey) == sha256.Size
}

// Verifies reports whether a verifier is that of a password.
func Verifies(verifier, password string) bool {
	stored, ok := ParseVerifier(verifier)
	if !ok || verifier == password {
		return ok
	}
	derived, err := derive(password, stored.KeyFactors)
	return err == nil && hmac.Equal(derived.StoredKey, stored.StoredKey)
}

// Decoy returns a secret that no password matches. Like a real one, it has the
// same salt each time, which only one who knows the key can tell from chance.
func Decoy(key, user string) scram.StoredCredentials {
	mac := hmac.New(sha256.New, []byte(key))
	mac.Write([]byte(user))
	none := make([]byte, sha256.Size)
	return scram.StoredCredentials{KeyFactors: scram.KeyFactors{Salt: string(mac.Sum(nil)[:saltBytes]), Iters: iterations}, StoredKey: none, ServerKey: none}
}
