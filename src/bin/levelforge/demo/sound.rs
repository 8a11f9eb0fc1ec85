//! Sound effects, synthesised when first heard so that none has to be shipped.

use super::{
    game::{Burst, Cue, Phase, Stage},
    save::Save,
};
use bevy::{platform::collections::HashMap, prelude::*};
use bevy_levelforge::level::Rng;

const RATE: u32 = 22_050;
/// Seconds in which an effect does not sound again, so that a collapse is no din.
const REST: f32 = 0.07;

pub fn plugin(app: &mut App) {
    app.add_systems(PostUpdate, play);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Effect {
    Cue(Cue),
    Won,
    Lost,
}

impl Effect {
    /// Its notes in hertz, the seconds of each, the share that is noise, and the loudness.
    fn score(self) -> (&'static [f32], f32, f32, f32) {
        match self {
            Self::Cue(Cue::Dust) => (&[140.0], 0.06, 0.7, 0.12),
            Self::Cue(Cue::Prize) => (&[880.0, 1175.0], 0.07, 0.0, 0.2),
            Self::Cue(Cue::Foe) => (&[440.0, 294.0], 0.05, 0.35, 0.25),
            Self::Cue(Cue::Wound) => (&[220.0, 165.0, 110.0], 0.07, 0.2, 0.35),
            Self::Cue(Cue::Blast) => (&[55.0], 0.55, 0.75, 0.5),
            Self::Won => (&[392.0, 494.0, 587.0, 784.0, 784.0], 0.11, 0.0, 0.3),
            Self::Lost => (&[330.0, 294.0, 247.0, 196.0], 0.18, 0.0, 0.3),
        }
    }

    /// A mono, 16-bit WAV file of fading triangle waves.
    fn wav(self) -> Vec<u8> {
        let ((notes, seconds, noise, loudness), mut rng) = (self.score(), Rng::new(0));
        let mut samples = Vec::new();
        for pitch in notes {
            for time in (0..(seconds * RATE as f32) as u32).map(|sample| sample as f32 / RATE as f32) {
                let tone = 4.0 * ((time * pitch).fract() - 0.5).abs() - 1.0;
                let swell = (time * 400.0).min(1.0) * (1.0 - time / seconds);
                let level = tone.lerp(rng.uniform(-1.0, 1.0) as f32, noise) * swell * loudness;
                samples.extend(((level * f32::from(i16::MAX)) as i16).to_le_bytes());
            }
        }
        let length = samples.len() as u32;
        // Its length; PCM in one channel; samples and bytes a second; two bytes of 16 bits.
        let format = [16, 1 | 1 << 16, RATE, 2 * RATE, 2 | 16 << 16].map(u32::to_le_bytes).concat();
        [b"RIFF", &(36 + length).to_le_bytes()[..], b"WAVEfmt ", &format, b"data", &length.to_le_bytes(), &samples]
            .concat()
    }
}

fn play(
    time: Res<Time<bevy::time::Real>>,
    save: Res<Save>,
    stage: Option<Res<Stage>>,
    mut bursts: MessageReader<Burst>,
    mut sources: ResMut<Assets<AudioSource>>,
    mut last_ending: Local<Option<Effect>>,
    mut played: Local<HashMap<Effect, (Handle<AudioSource>, f32)>>,
    mut commands: Commands,
) {
    let ending = stage.and_then(|stage| match stage.phase {
        Phase::Won => Some(Effect::Won),
        Phase::Lost => Some(Effect::Lost),
        _ => None,
    });
    let is_new = std::mem::replace(&mut *last_ending, ending) != ending;
    let effects = bursts.read().map(|burst| Effect::Cue(burst.cue)).chain(ending.filter(|_| is_new));
    for effect in effects.filter(|_| save.sound) {
        let fresh = || (sources.add(AudioSource { bytes: effect.wav().into() }), f32::MIN);
        let (source, when) = played.entry(effect).or_insert_with(fresh);
        if time.elapsed_secs() >= *when + REST {
            *when = time.elapsed_secs();
            commands.spawn((AudioPlayer(source.clone()), PlaybackSettings::DESPAWN));
        }
    }
}
