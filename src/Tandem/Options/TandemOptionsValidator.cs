using System.Runtime.CompilerServices;

namespace Tandem.Options;

internal sealed class TandemOptionsValidator : IValidateOptions<TandemOptions>
{
    public ValidateOptionsResult Validate(string? name, TandemOptions options)
    {
        var errors = new List<string>();
        var limits = options.Limits;
        Positive(options.HeartbeatInterval.Ticks);
        Positive(options.ParkTimeout.Ticks);
        Positive(options.DrainTimeout.Ticks);
        Positive(options.SessionTimeout.Ticks);
        Positive(options.RevalidationInterval.Ticks);
        Positive(options.PresenceLease.Ticks);
        Positive(limits.MemoryBytes);
        Positive(limits.MaxStagedBytes);
        Positive(limits.MaxEventsPerSecond);
        Positive(limits.MaxEventBurst);
        Positive(limits.MaxJoinsPerConnection);
        Positive(limits.MaxConnections);
        Positive(limits.MaxSessionsInMemory);
        Positive(limits.MaxMessageBytes);
        Positive(limits.MaxJsonDepth);
        Positive(limits.MaxFormFields);
        Positive(limits.MaxQueuedBytes);
        Positive(limits.MaxQueuedMessages);
        Positive(limits.MaxKeptBytes);
        Require(limits.MaxObjectFileBytes is null or > 0, "MaxObjectFileBytes must be greater than zero.");
        Require(limits.MaxSessionFileBytes is null or > 0, "MaxSessionFileBytes must be greater than zero.");
        Require(limits.MaxConnectionsPerUser is null or > 0, "MaxConnectionsPerUser must be greater than zero.");
        Require(limits.MaxConnectionsPerAddress is null or > 0, "MaxConnectionsPerAddress must be greater than zero.");
        Require(limits.MaxParkedViews >= 0, "MaxParkedViews can't be negative.");
        Require(limits.MaxDisconnectedConnections >= 0, "MaxDisconnectedConnections can't be negative.");
        Require(options.Transports is > LiveTransports.None and <= LiveTransports.All, "Transports must name at least one transport.");
        Require(options.SessionTimeout <= TimeSpan.FromDays(36_500), "SessionTimeout can be 100 years at most.");
        Require(options.PresenceLinger >= TimeSpan.Zero, "PresenceLinger can't be negative.");
        Require(options.GracePeriod >= TimeSpan.Zero, "GracePeriod can't be negative.");
        Require(options.HeartbeatTimeout > options.HeartbeatInterval, "HeartbeatTimeout must be longer than HeartbeatInterval.");
        foreach (var origin in options.AllowedOrigins)
        {
            Require(
                Uri.TryCreate(origin, UriKind.Absolute, out var uri) && uri.Host.Length > 0 && uri.PathAndQuery is "/" or "",
                $"'{origin}' in AllowedOrigins is no origin. Write a scheme and a host, as in https://app.example.com.");
        }

        return errors.Count == 0 ? ValidateOptionsResult.Success : ValidateOptionsResult.Fail(errors);

        void Positive(long value, [CallerArgumentExpression(nameof(value))] string expression = "") =>
            Require(value > 0, $"{expression.Split('.')[1]} must be greater than zero.");

        void Require(bool condition, string message)
        {
            if (!condition)
            {
                errors.Add($"Tandem: {message}");
            }
        }
    }
}
