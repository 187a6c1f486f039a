using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using Tandem.CompilerServices;
using Tandem.Guards;
using Tandem.Templates;

namespace Tandem.Views;

/// <summary>A view or component class, and how to construct it.</summary>
internal sealed class LiveType(Type type, Func<IServiceProvider, LiveBase> create)
{
    public Type Type { get; } = type;

    public string Name => Type.Name;

    /// <summary>The same in every build and on every node.</summary>
    public string FullName { get; } = type.ToString();

    /// <summary>Its authorization and rate limit attributes, if it has any. For a view that is mapped, they are its endpoint's.</summary>
    public EndpointMetadataCollection? Guard { get; } = Gate.GuardOf(type.GetCustomAttributes(inherit: true));

    public static LiveType Of<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicConstructors)] T>()
        where T : LiveBase => Cache<T>.Type ??= Of(typeof(T));

    public static LiveType Of([DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicConstructors)] Type type)
    {
        RequireGeneratedCode(type);
        var factory = ActivatorUtilities.CreateFactory(type, []);
        return new(type, services => (LiveBase)factory(services, null));
    }

    public LiveBase Create(IServiceProvider services) => create(services);

    /// <summary>Without the generator, a view would render and then lose every event and all its kept state.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "Trimming can only hide the mistake that this looks for.")]
    private static void RequireGeneratedCode(Type type)
    {
        const BindingFlags Own = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;
        if (!type.IsAssignableTo(typeof(IHasEvents)) && !type.IsAssignableTo(typeof(IHasKeptMembers))
            && type.GetMembers(Own).Any(member => member.IsDefined(typeof(LiveEventAttribute)) || member.IsDefined(typeof(KeepAttribute))))
        {
            throw new InvalidOperationException(
                $"{type.Name} was compiled without Tandem's source generator. Reference the Tandem package, or in place of a project reference import src/FromSource.targets.");
        }
    }

    private static class Cache<T>
    {
        public static LiveType? Type { get; set; }
    }
}

/// <summary>A parent's wish for a component at this place in its markup.</summary>
internal sealed class ComponentCall(LiveType type, string key, Action<LiveBase>? setParameters) : Placeholder
{
    public LiveType Type { get; } = type;

    public string Key { get; } = key;

    public Action<LiveBase>? SetParameters { get; } = setParameters;
}
